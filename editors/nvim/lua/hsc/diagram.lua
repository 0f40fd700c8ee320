local M = {}

--- Draws the automaton under the cursor, and opens the picture in the system's viewer.
---@param supervisor string? The name of a supervisor to draw instead, such as the implicit `Main`.
function M.open(supervisor)
  local client = vim.lsp.get_clients({ bufnr = 0, name = "hsc" })[1]
  if not client then
    vim.notify("The language server is not running; see :checkhealth hsc", vim.log.levels.ERROR)
    return
  end
  local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local params = vim.tbl_extend("error", place, { supervisor = supervisor })
  client:request("hscc/diagram", params, function(failure, picture)
    if failure or not picture or type(picture.svg) ~= "string" then
      local advice = "Put the cursor in an automaton, or name a supervisor: :HscDiagram Main"
      vim.notify(failure and failure.message or picture and picture.note or advice, vim.log.levels.WARN)
      return
    end
    local path = vim.fn.tempname() .. ".svg"
    vim.fn.writefile(vim.split(picture.svg, "\n"), path)
    local _, problem = vim.ui.open(path)
    if problem then
      vim.notify(("The picture is in %s (%s)"):format(path, problem), vim.log.levels.WARN)
    end
  end, 0)
end

return M
