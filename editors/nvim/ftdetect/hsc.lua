vim.filetype.add({
  -- Neovim gives `.hsc` to Haskell's hsc2hs by default; this entry replaces that.
  extension = { hsc = "hsc" },
  pattern = { [".*%.[hH][sS][cC]"] = "hsc", [".*%.[cC][iI][fF]"] = "cif", [".*%.[wW][mM][oO][dD]"] = "wmod" },
})
