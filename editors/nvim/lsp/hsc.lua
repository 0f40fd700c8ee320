--- Shows the lenses that hold each supervisor's verdict. Neovim 0.11 never asks for them by itself.
---@param client vim.lsp.Client
local function refresh_lenses(client)
  for buffer in pairs(client.attached_buffers) do
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request("textDocument/codeLens", params, nil, buffer)
  end
end

--- The server looks under the root for the models that import a file.
---@param buffer integer
---@param on_root fun(root: string?)
local function find_root(buffer, on_root)
  local current = vim.fn.getcwd()
  local is_under_current = vim.fs.relpath(current, vim.api.nvim_buf_get_name(buffer)) ~= nil
  on_root(vim.fs.root(buffer, ".git") or is_under_current and current or nil)
end

---@type vim.lsp.Config
return {
  cmd = { "hscc", "lsp" },
  filetypes = { "hsc", "cif", "wmod" },
  root_dir = find_root,
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { hscc = { commands = { "hscc.replayWitness" } } },
  },
  commands = {
    ---@param command lsp.Command
    ---@param context { client_id: integer }
    ["hscc.replayWitness"] = function(command, context)
      require("hsc.witness").start(assert(vim.lsp.get_client_by_id(context.client_id)), command.arguments[1])
    end,
  },
  on_attach = refresh_lenses,
  handlers = {
    ---@param context lsp.HandlerContext
    ["workspace/codeLens/refresh"] = function(_, _, context)
      refresh_lenses(assert(vim.lsp.get_client_by_id(context.client_id)))
      return vim.NIL
    end,
  },
}
