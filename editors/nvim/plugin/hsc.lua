-- Plugin managers index the help. Nothing does for a folder that is only added to 'runtimepath'.
local doc = vim.fs.joinpath(vim.fs.dirname(vim.fs.dirname(debug.getinfo(1, "S").source:sub(2))), "doc")
if vim.fn.getftime(vim.fs.joinpath(doc, "tags")) < vim.fn.getftime(vim.fs.joinpath(doc, "hsc.txt")) then
  pcall(vim.cmd.helptags, vim.fn.fnameescape(doc))
end
