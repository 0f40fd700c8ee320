-- Steps through a witness: a window lists its events, and the source shows where the line under the cursor leads.

local M = {}

local namespace = vim.api.nvim_create_namespace("hsc.witness")
local MOST_LINES_SHOWN = 10

---@class hsc.Run
---@field root string The URI of the model's file.
---@field events string[]

---@class hsc.Mark
---@field text string
---@field location lsp.Location
---@field changed boolean?

---@class hsc.Moment
---@field marks hsc.Mark[]
---@field objections hsc.Mark[]

local function clear()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

---@param mark hsc.Mark
---@param group string
---@return integer buffer, integer line
local function place(mark, group)
  local buffer, line = vim.uri_to_bufnr(mark.location.uri), mark.location.range.start.line
  vim.fn.bufload(buffer)
  local text = { { "◀ " .. mark.text, group } }
  local options = group == "hscObjection" and { virt_lines = { text } } or { virt_text = text }
  options.line_hl_group = group == "hscChanged" and "hscChangedLine" or nil
  options.strict = false
  vim.api.nvim_buf_set_extmark(buffer, namespace, line, 0, options)
  return buffer, line
end

--- Marks the source, and scrolls `window` to what forbids the step, or else to what it changed.
---@param moment hsc.Moment
---@param window integer
local function show(moment, window)
  clear()
  local target
  for _, mark in ipairs(moment.objections) do
    local where = { place(mark, "hscObjection") }
    target = target or where
  end
  for _, mark in ipairs(moment.marks) do
    local where = { place(mark, mark.changed and "hscChanged" or "hscCurrent") }
    target = target or mark.changed and where or nil
  end
  if target and vim.api.nvim_win_is_valid(window) then
    pcall(vim.api.nvim_win_set_buf, window, target[1])
    pcall(vim.api.nvim_win_set_cursor, window, { target[2] + 1, 0 })
  end
end

---@param client vim.lsp.Client
---@param run hsc.Run
function M.start(client, run)
  for group, link in pairs({
    hscCurrent = "DiagnosticVirtualTextHint",
    hscChanged = "DiagnosticVirtualTextOk",
    hscChangedLine = "CursorLine",
    hscObjection = "DiagnosticVirtualTextError",
  }) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
  if M.buffer and vim.api.nvim_buf_is_valid(M.buffer) then
    vim.api.nvim_buf_delete(M.buffer, {})
  end

  local lines = { "  0  at the start" }
  for step, event in ipairs(run.events) do
    table.insert(lines, ("%3d  %s"):format(step, vim.fn.strtrans(event)))
  end
  local source, buffer = vim.api.nvim_get_current_win(), vim.api.nvim_create_buf(false, true)
  M.buffer = buffer
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
  vim.bo[buffer].modifiable, vim.bo[buffer].bufhidden = false, "wipe"
  local height = math.min(#lines, MOST_LINES_SHOWN) + 1
  local window = vim.api.nvim_open_win(buffer, true, { split = "below", height = height })
  vim.wo[window][0].cursorline = true
  vim.wo[window][0].winbar = "Witness: j and k step, q ends"
  vim.keymap.set("n", "q", "<Cmd>bwipeout<CR>", { buffer = buffer, desc = "End the witness" })

  local latest
  local function go()
    local step = vim.api.nvim_win_get_cursor(0)[1] - 1
    latest = step
    local params = { root = run.root, events = vim.list_slice(run.events, 1, step) }
    client:request("hscc/replay", params, function(failure, moment)
      if step ~= latest or not vim.api.nvim_buf_is_valid(buffer) then
        return
      elseif failure then
        clear()
        vim.notify("Cannot step there: " .. failure.message, vim.log.levels.WARN)
      else
        show(moment, source)
      end
    end)
  end
  vim.api.nvim_create_autocmd("CursorMoved", { buffer = buffer, callback = go })
  vim.api.nvim_create_autocmd("BufWipeout", { buffer = buffer, callback = clear })
  go()
end

return M
