-- Uses the plugin in a real Neovim: `nvim --clean --headless -l editors/nvim/test/run.lua PATH/TO/hscc`

local program = vim.fs.abspath(arg[1])
local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
local folder = vim.fn.tempname() .. " modèles"
vim.fn.mkdir(folder, "p")

vim.opt.runtimepath:prepend(plugin)
vim.cmd("runtime! ftdetect/hsc.lua plugin/hsc.lua | filetype plugin indent on | syntax enable")
vim.lsp.config("hsc", { cmd = { program, "lsp" } })
vim.lsp.enable("hsc")

local function equal(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ actual = actual, expected = expected }))
end

local function wait_for(what, probe)
  assert(vim.wait(60000, probe, 20), "timed out waiting for " .. what)
  return probe()
end

local function open(name, lines)
  local path = vim.fs.joinpath(folder, name)
  vim.fn.writefile(lines, path)
  vim.cmd.edit(vim.fn.fnameescape(path))
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function diagnostic(code)
  return vim.iter(vim.diagnostic.get(0)):find(function(found)
    return found.code == code
  end)
end

local function lens_title()
  local lens = vim.lsp.codelens.get(0)[1]
  return lens and lens.command.title
end

local function health()
  vim.cmd("silent checkhealth hsc")
  local report = table.concat(lines(), "\n")
  vim.cmd.bwipeout()
  return report
end

local railroad = vim.fn.readfile(vim.fs.joinpath(plugin, "../../examples/railroad.hsc"))
local passed, failed = 0, 0

local function test(name, body)
  local ok, problem = xpcall(body, debug.traceback)
  io.stdout:write(("%s %s\n"):format(ok and "ok" or "FAILED", name), ok and "" or problem .. "\n")
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  vim.cmd("cclose | silent %bwipeout!")
end

test("the railroad's MOC warning appears, and its fix removes it", function()
  open("railroad.hsc", railroad)
  local warning = wait_for("the warning", function()
    return diagnostic("moc-violated")
  end)
  equal(warning.severity, vim.diagnostic.severity.WARN)
  equal(lines()[warning.lnum + 1]:sub(warning.col + 1, warning.end_col), "enter")

  vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return action.isPreferred
    end,
  })
  wait_for("the warning to go", function()
    return #vim.diagnostic.get(0) == 0
  end)
  equal(lines()[warning.lnum + 1], "event enter[1..2]: controllable, high;")
  wait_for("the new verdict", function()
    return (lens_title() or ""):find("MOC holds")
  end)
end)

local function apply(title)
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return action.title:find(title, 1, true)
    end,
  })
end

test("a witness is stepped through from its diagnostic", function()
  open("witness.hsc", railroad)
  local source = vim.api.nvim_get_current_buf()
  local warning = wait_for("the warning", function()
    return diagnostic("moc-violated")
  end)
  local function marks()
    local namespace = vim.api.nvim_create_namespace("hsc.witness")
    return vim.inspect(vim.api.nvim_buf_get_extmarks(source, namespace, 0, -1, { details = true }))
  end
  vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
  apply("step through")
  wait_for("the start", function()
    return marks():find("Train%[1%] is in away")
  end)
  vim.cmd("normal j")
  vim.cmd.doautocmd("CursorMoved")
  wait_for("the first step", function()
    return marks():find("is in at_signal")
  end)
  vim.cmd("normal q")
  equal({ marks(), vim.api.nvim_get_current_buf() }, { "{}", source })
end)

test("a lens tells more when it is run, and :HscDiagram draws the implicit supervisor", function()
  open("lens.hsc", railroad)
  wait_for("the lens", lens_title)
  local handlers, viewer = vim.lsp.handlers, vim.ui.open
  local shower, message, picture = handlers["window/showMessage"], nil, nil
  handlers["window/showMessage"] = function(_, params)
    message = params.message
  end
  vim.ui.open = function(path)
    picture = table.concat(vim.fn.readfile(path))
  end
  vim.api.nvim_win_set_cursor(0, { vim.lsp.codelens.get(0)[1].range.start.line + 1, 0 })
  vim.lsp.codelens.run()
  vim.cmd("HscDiagram Main")
  wait_for("the details and the picture", function()
    return message and picture
  end)
  handlers["window/showMessage"], vim.ui.open = shower, viewer
  assert(message:find("MOC: violated") and picture:find("<title>Main: "), message)
end)

test("variables have colours, hovers and renames, and an unknown one can be declared", function()
  open("tank.hsc", {
    "event fill: controllable;",
    "plant Tank {",
    "  var full: bool = any;",
    "  initial s;",
    "  state s { fill -> s if not full do level := if full then 0 else level + 1; }",
    "}",
    "property Fills { always reachable Tank.full; }",
  })
  local function group(line, word)
    return vim.fn.synIDattr(vim.fn.synID(line, lines()[line]:find(word), 1), "name")
  end
  equal({ group(3, "bool"), group(3, "any"), group(5, ":=") }, { "hscType", "hscConstant", "hscOperator" })
  for _, place in ipairs({ { 3, "var" }, { 5, "do" }, { 5, "then" }, { 7, "property" }, { 7, "reachable" } }) do
    equal(group(unpack(place)), "hscKeyword")
  end
  local unknown = wait_for("the error", function()
    return diagnostic("unknown-name")
  end)
  vim.api.nvim_win_set_cursor(0, { unknown.lnum + 1, unknown.col })
  apply("as a variable")
  wait_for("the declaration", function()
    return lines()[4] == "  var level: 0..10 = 0;" and not diagnostic("unknown-name")
  end)
  vim.api.nvim_win_set_cursor(0, { 4, 6 })
  local hover = vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(0, "utf-8"), 60000)
  assert(vim.inspect(hover):find("Type: `0..10`"), vim.inspect(hover))
  vim.lsp.buf.rename("depth")
  wait_for("the rename", function()
    return lines()[6]:find("do depth := if full then 0 else depth + 1", 1, true)
  end)
end)

test("a controller gets its diagnostics and its lens", function()
  open("controller.hsc", vim.list_extend({ "controller Mine { allow leave if false; }" }, railroad))
  wait_for("the verdict", function()
    return diagnostic("not-controllable") and (lens_title() or ""):find("NOT controllable")
  end)
end)

test("an open CIF file shows its problems", function()
  open("door.CIF", { "plant Door: location shut: initial; edge missing; end" })
  wait_for("the error", function()
    return vim.diagnostic.get(0)[1]
  end)
end)

test("the plugin has its help", function()
  vim.cmd.help("hsc-witness")
  equal(vim.fs.basename(vim.api.nvim_buf_get_name(0)), "hsc.txt")
  vim.cmd.helpclose()
end)

test("semantic tokens mark an unobservable event", function()
  open("tokens.hsc", { "/* é😀 */ event slip: unobservable;", "plant P { initial a; state a { slip -> a; } }" })
  local token = wait_for("a token", function()
    return (vim.lsp.semantic_tokens.get_at_pos(0, 0, #"/* é😀 */ event ") or {})[1]
  end)
  equal({ token.type, token.modifiers }, { "event", { declaration = true, unobservable = true } })
  equal(vim.api.nvim_get_hl(0, { name = "@lsp.mod.unobservable.hsc" }).italic, true)
end)

test("a file with CR line ends gets the same warning", function()
  open("classic.hsc", { table.concat(railroad, "\r") })
  wait_for("the warning on its line", function()
    local warning = diagnostic("moc-violated")
    return warning and vim.startswith(lines()[warning.lnum + 1] or "", "event enter")
  end)
end)

test("a Windows-1252 file is read as the compiler reads it", function()
  open("western.hsc", { "event c\156ur;", "plant P { initial s; state s { c\156ur -> s; } }" })
  wait_for("the verdict", function()
    return (lens_title() or ""):find("MOC holds")
  end)
  equal(lines()[1], "event cœur;")
end)

test("a part is checked with its importer in the current folder", function()
  local before = vim.fn.chdir(folder)
  vim.fn.mkdir("parts")
  vim.fn.writefile({ 'import "parts/part.hsc"; event go;' }, "whole.hsc")
  open("parts/part.hsc", { "plant P { initial s; state s { go -> s; } }" })
  wait_for("the importer", function()
    return lens_title() == "Part of whole.hsc"
  end)
  vim.fn.chdir(before)
end)

test("filetype, syntax, comments and indent", function()
  local tidy = { "plant `a{` { // {", "  state high {", "    go -> high;", "    a,", "      b -> high;", "  }", "}" }
  open("UPPER.HSC", vim.tbl_map(vim.trim, tidy))
  equal(vim.bo.filetype, "hsc")
  vim.cmd("silent normal! gg=G")
  equal(lines(), tidy)
  local function group(line, column)
    return vim.fn.synIDattr(vim.fn.synID(line, column, 1), "name")
  end
  equal({ group(1, 1), group(1, 8), group(1, 15), group(2, 9) }, { "hscKeyword", "hscQuotedName", "hscComment", "" })
  vim.cmd("normal 3Ggcc")
  equal(lines()[3], "    // go -> high;")
end)

test(":HscBuild saves, fills the quickfix list and writes supervisors", function()
  open("build.hsc", railroad)
  local line = "/* é */ group G = missing;"
  vim.api.nvim_buf_set_lines(0, 0, 0, true, { line })
  vim.cmd.HscBuild()
  local entry = wait_for("the quickfix list", function()
    return vim.fn.getqflist()[1]
  end)
  equal({ entry.bufnr, entry.lnum, entry.col, entry.type }, { vim.fn.bufnr(), 1, line:find("missing"), "E" })

  vim.api.nvim_buf_set_lines(0, 0, 1, true, {})
  vim.cmd("HscBuild --emit json")
  wait_for("the warning", function()
    return vim.fn.getqflist()[1].text:find("[moc-violated]", 1, true)
  end)
  equal(vim.fn.readdir(vim.fs.joinpath(folder, "out")), { "Main.json" })

  vim.lsp.config("hsc", { init_options = { modular = true } })
  vim.cmd("HscBuild --emit json")
  wait_for("a supervisor for each spec", function()
    return vim.uv.fs_stat(vim.fs.joinpath(folder, "out/Bridge.json"))
  end)
end)

test("the health check passes, and says what to do about a missing program", function()
  local report = health()
  assert(report:find("OK hscc %d") and not report:find("ERROR") and not report:find("WARNING"), report)
  vim.lsp.config("hsc", { cmd = { "no-such-hscc", "lsp" } })
  report = health()
  assert(report:find("`no%-such%-hscc` was not found") and report:find("cargo install"), report)
end)

io.stdout:write(("neovim: %d passed, %d failed\n"):format(passed, failed))
vim.fn.delete(folder, "rf")
vim.cmd.cquit({ count = failed == 0 and 0 or 1, bang = true })
