local n, rounds = io.read("*n", "*n")

---@alias Matrix table<integer, table<integer, number>>

---@param a Matrix
---@param b Matrix
---@param c Matrix
local function multiply(a, b, c)
  for i = 0, n - 1 do
    for j = 0, n - 1 do
      local sum = 0.0
      for k = 0, n - 1 do sum = sum + a[i][k] * b[k][j] end
      c[i][j] = sum
    end
  end
end

local a, b, c = {}, {}, {}
for i = 0, n - 1 do
  a[i], b[i], c[i] = {}, {}, {}
  for j = 0, n - 1 do a[i][j], b[i][j] = i + j, i * j % 3 / n end
end
for _ = 1, rounds do
  multiply(a, b, c)
  multiply(c, b, a)
end
print(string.format("%f", a[math.floor(n / 2)][n - 1]))
