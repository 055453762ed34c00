local floor = math.floor

---@param a integer[]
---@param low integer
---@param high integer
local function sort(a, low, high)
  local i, j, pivot = low, high, a[floor((low + high) / 2)]
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then
      a[i], a[j] = a[j], a[i]
      i, j = i + 1, j - 1
    end
  end
  if low < j then sort(a, low, j) end
  if i < high then sort(a, i, high) end
end

local n, numbers, seed, hash = floor(io.read("*n")), {}, 1, 0
for i = 0, n - 1 do
  seed = seed * 48271 % 2147483647
  numbers[i] = seed
end
sort(numbers, 0, n - 1)
for i = 0, n - 1 do hash = (hash * 31 + numbers[i]) % 1000003 end
print(hash)
