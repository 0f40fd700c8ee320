local hsc = require("hsc")

local M = {}

---@class hsc.Finding
---@field code string
---@field severity string
---@field message string
---@field file string
---@field line integer
---@field column integer Counts characters, from 1.

---@class hsc.Report
---@field diagnostics hsc.Finding[]
---@field supervisors { name: string }[]

---@param finding hsc.Finding
---@param folder string What the finding's file is relative to.
---@return vim.quickfix.entry
local function entry(finding, folder)
  local relative = vim.fn.isabsolutepath(finding.file) == 0
  local buffer = vim.fn.bufadd(relative and vim.fs.joinpath(folder, finding.file) or finding.file)
  -- The quickfix list counts bytes, and only a buffer knows the file's encoding.
  pcall(vim.fn.bufload, buffer)
  local text = vim.fn.getbufoneline(buffer, finding.line)
  return {
    bufnr = buffer,
    lnum = finding.line,
    col = vim.str_byteindex(text, "utf-32", finding.column - 1, false) + 1,
    type = finding.severity:sub(1, 1):upper(),
    text = ("%s [%s]"):format(finding.message, finding.code),
  }
end

---@param result vim.SystemCompleted
---@param folder string
local function present(result, folder)
  local parsed, report = pcall(vim.json.decode, result.stdout)
  if not parsed then
    vim.notify("hscc could not build: " .. vim.trim(result.stderr), vim.log.levels.ERROR)
    return
  end
  ---@cast report hsc.Report
  local items = vim.tbl_map(function(finding)
    return entry(finding, folder)
  end, report.diagnostics)
  vim.fn.setqflist({}, " ", { title = "hscc build", items = items })
  if result.code == 0 then
    local count = #report.supervisors
    vim.notify(("hscc built %d supervisor%s"):format(count, count == 1 and "" or "s"))
  else
    vim.notify("hscc: the build failed", vim.log.levels.WARN)
  end
  local window = vim.api.nvim_get_current_win()
  vim.cmd.cwindow()
  pcall(vim.api.nvim_set_current_win, window)
end

--- Saves every changed model, since the compiler reads imports from disk.
local function save_models()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == "hsc" and vim.api.nvim_buf_get_name(buffer) ~= "" then
      vim.api.nvim_buf_call(buffer, function()
        vim.cmd("silent update")
      end)
    end
  end
end

--- The budget of `hscc build` in MiB, which the editor's smaller one must not lower.
local BUILD_LIMIT = 640

--- Adds the flags that make a build agree with the language server, unless `arguments` has its own.
---@param arguments string[]
---@return string[]
local function with_settings(arguments)
  local config, flags = vim.lsp.config.hsc, {}
  local settings = vim.tbl_extend("force", config.init_options or {}, (config.settings or {}).hscc or {})
  local function lacks(flag)
    return not vim.iter(arguments):any(function(argument)
      return argument == flag or vim.startswith(argument, flag .. "=")
    end)
  end
  if settings.modular == true and lacks("--modular") then
    table.insert(flags, "--modular")
  end
  if type(settings.engine) == "string" and settings.engine ~= "auto" and lacks("--engine") then
    table.insert(flags, "--engine=" .. settings.engine)
  end
  if type(settings.memoryLimit) == "number" and settings.memoryLimit > BUILD_LIMIT and lacks("--limit") then
    table.insert(flags, ("--limit=%d"):format(settings.memoryLimit))
  end
  return vim.list_extend(flags, arguments)
end

--- Builds the current buffer's model in the background and fills the quickfix list.
---@param arguments string[] More arguments for `hscc build`.
function M.run(arguments)
  local file, program = vim.api.nvim_buf_get_name(0), hsc.program()
  if file == "" then
    vim.notify("Save the model to build it", vim.log.levels.ERROR)
    return
  end
  if vim.fn.executable(program) == 0 then
    vim.notify(("`%s` was not found. %s"):format(program, hsc.install_advice), vim.log.levels.ERROR)
    return
  end
  save_models()
  local folder = vim.fs.dirname(file)
  local command = { vim.fs.abspath(vim.fn.exepath(program)), "build", file, "--format", "json" }
  vim.system(vim.list_extend(command, with_settings(arguments)), { cwd = folder, text = true }, function(result)
    vim.schedule(function()
      present(result, folder)
    end)
  end)
end

return M
