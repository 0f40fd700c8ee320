vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,:///,://"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = 2
vim.bo.suffixesadd = ".hsc"
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("cqr")

vim.api.nvim_buf_create_user_command(0, "HscBuild", function(command)
  require("hsc.build").run(command.fargs)
end, { nargs = "*", desc = "Build this model and fill the quickfix list" })

vim.api.nvim_buf_create_user_command(0, "HscDiagram", function(command)
  require("hsc.diagram").open(command.args ~= "" and command.args or nil)
end, { nargs = "?", desc = "Draw the automaton under the cursor, or the supervisor of this name" })

-- Neovim reads CR line ends as one line, and Windows-1252 as Latin-1, unlike the compiler.
local is_classic = vim.bo.fileformat ~= "mac" and vim.fn.line("$") == 1 and vim.fn.getline(1):find("\r")
local reread = (is_classic and " ++fileformat=mac" or "")
  .. (vim.bo.fileencoding == "latin1" and " ++encoding=cp1252" or "")
if reread ~= "" then
  local buffer = vim.api.nvim_get_current_buf()
  vim.schedule(function()
    pcall(vim.api.nvim_buf_call, buffer, function()
      vim.cmd("silent edit" .. reread)
    end)
  end)
end

vim.b.undo_ftplugin = "setlocal commentstring< comments< expandtab< shiftwidth< softtabstop<"
  .. " suffixesadd< formatoptions< | delcommand -buffer HscBuild | delcommand -buffer HscDiagram"
