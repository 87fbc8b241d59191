-- Takes Neovim through a failure, its fix, a hover and a completion. Arguments: the test, the failure, the fix's title.
local file, failure, fix = arg[1], arg[2], arg[3]

local function wait_for(what, is_true)
  assert(vim.wait(90000, is_true, 50), "timed out waiting for: " .. what)
  io.stdout:write("  ok: " .. what .. "\n")
end

local function move_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, text .. " is not in the file")
end

vim.cmd.edit(file)
wait_for("the failure is shown, once for both checkers", function()
  local found = vim.diagnostic.get(0)
  return #found == 1 and found[1].message:find(failure, 1, true) ~= nil and found[1].message:find("ty .*pyright") ~= nil
end)

move_to("names[0]")
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return vim.startswith(action.title, fix)
  end,
})
wait_for("the fix removes the failure before the file is saved", function()
  return vim.bo.modified and #vim.diagnostic.get(0) == 0
end)
vim.cmd("silent write")

move_to("names.sort")
vim.lsp.buf.hover()
wait_for("the hover has the type", function()
  local window = vim.b.lsp_floating_preview
  local lines = window and vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false) or {}
  return table.concat(lines):find("list[str]", 1, true) ~= nil
end)

move_to("sort")
local client = vim.lsp.get_clients({ name = "mdtest" })[1]
local position = vim.lsp.util.make_position_params(0, client.offset_encoding)
local items = client:request_sync("textDocument/completion", position, 90000).result.items
wait_for("the completion has a list's methods", function()
  return vim.iter(items):any(function(item)
    return item.label == "append"
  end)
end)
vim.cmd("qall!")
