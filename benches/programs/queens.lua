local n, count, column, rising, falling = io.read("*n"), 0, {}, {}, {}
for i = 0, 39 do column[i], rising[i], falling[i] = false, false, false end

---@param row integer
local function place(row)
  if row == n then
    count = count + 1
    return
  end
  for c = 0, n - 1 do
    if not column[c] and not rising[row + c] and not falling[row - c + n] then
      column[c], rising[row + c], falling[row - c + n] = true, true, true
      place(row + 1)
      column[c], rising[row + c], falling[row - c + n] = false, false, false
    end
  end
end
place(0)
print(count)
