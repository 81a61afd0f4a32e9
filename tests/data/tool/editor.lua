-- Drives `loopcert lsp` from Neovim on unsaved text, and records what it saw.
local seen = {}

local function main()
  local buffer = vim.api.nvim_get_current_buf()
  local client = vim.lsp.start_client({
    name = "loopcert",
    cmd = { "loopcert", "lsp" },
    root_dir = vim.fn.getcwd(),
  })
  vim.lsp.buf_attach_client(buffer, client)
  local function await(condition)
    assert(vim.wait(60000, condition, 20), "timed out")
  end
  local function ask(method, params)
    return vim.lsp.buf_request_sync(buffer, method, params, 60000)[client].result
  end
  await(function() return #vim.diagnostic.get(buffer) > 0 end)

  vim.api.nvim_buf_set_lines(buffer, 0, 0, false, { "int unfinished = ;" })
  await(function() return (vim.diagnostic.get(buffer)[1] or {}).lnum == 0 end)
  table.insert(seen, vim.diagnostic.get(buffer)[1].message)

  vim.api.nvim_buf_set_lines(buffer, 0, 1, false, { "/* unsaved */" })
  vim.api.nvim_buf_set_text(buffer, 5, 4, 5, 4, { "/* 😀é */ " })
  await(function() return (vim.diagnostic.get(buffer)[1] or {}).lnum == 5 end)
  local found = vim.diagnostic.get(buffer)[1]
  table.insert(seen, found.code .. " at byte " .. found.col)

  vim.api.nvim_win_set_cursor(0, { 6, found.col })
  table.insert(seen, ask("textDocument/hover", vim.lsp.util.make_position_params()).contents.value)

  local params = vim.lsp.util.make_range_params()
  params.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask("textDocument/codeAction", params)[1].edit, "utf-16")
  await(function() return #vim.diagnostic.get(buffer) == 0 end)
  vim.cmd("write edited.c")
end

local ok, failure = pcall(main)
table.insert(seen, ok and "done" or failure)
vim.fn.writefile(vim.split(table.concat(seen, "\n"), "\n"), "seen.txt")
vim.cmd(ok and "quitall!" or "cquit!")
