-- Neovim 0.11 and later read this when given `vim.lsp.enable("luca")`.
---@type { cmd: string[], filetypes: string[] }
local config = {
  cmd = { "luca-lsp" },
  filetypes = { "luca", "minilax", "nqc", "lvm" },
}
return config
