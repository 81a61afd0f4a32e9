-- Reaches the loops of Lua's compiler, tables, strings, collector and libraries.
-- It prints nothing that depends on an address or on the order of a hash table.
math.randomseed(42)

local numbers = {}
for i = 1, 5000 do numbers[i] = math.random(1, 100000) end
table.sort(numbers, function(a, b) return a > b end)
for i = 1, 200 do table.insert(numbers, i * 3, table.remove(numbers, i)) end
print(table.concat(table.move(numbers, 1, 400, 7), ",", 1, 500))
print(select("#", table.unpack(numbers, 1, 200)), math.max(table.unpack(numbers, 1, 99)))

local words, keys = {}, {}
for i = 1, 3000 do
  local word = string.format("%x-%s", i * 7919 % 1021, ("ab"):rep(i % 5, "."))
  words[word] = (words[word] or 0) + i
  if i % 3 == 0 then words[word] = nil end
end
for word in pairs(words) do keys[#keys + 1] = word end
table.sort(keys)
local text = table.concat(keys, " ")
print(text:upper():reverse():sub(1, 900), text:byte(1, 40))
print(text:gsub("(%x+)%-([ab.]*)", function(a, b) return #b .. a end))
print(text:find("ab.ab.ab", 100, true), ("f(a(b)c)d"):match("%b()"), text:find("%f[%a]ab"))
for word in text:sub(1, 200):gmatch("[^ ]+") do io.write(("%q %-9s|"):format(word .. "\0\n", word)) end

for size = 1, 16 do
  for _, order in ipairs { "<", ">" } do
    local format = order .. "i" .. size .. "dz"
    local packed = string.pack(format, -size * 7, size / 3, "end")
    print(packed:byte(1, -1))
    print(string.unpack(format, packed))
  end
end

local unicode = utf8.char(72, 228, 8364, 0x10348, 0x7fffffff)
print(utf8.len(unicode, 1, -1, true), utf8.offset(unicode, 4), utf8.codepoint(unicode, 1, 7))
for _, numeral in ipairs { "0x1.8p3", "1e-3", " 0x7fffffffffffffff ", "12abc" } do
  print(tonumber(numeral), tonumber(numeral, 16))
end

local lines = { "local t, s = {}, 0" }
for i = 1, 150 do
  lines[#lines + 1] = ("do local a, b = %d, %.3f; t[%d] = function(...) s = s + a * b + select('#', ...) end end")
      :format(i, i / 7, i)
end
lines[#lines + 1] = "for i, f in ipairs(t) do if i % 4 == 0 then goto skip end f(i, nil) ::skip:: end return s"
local chunk = assert(load(table.concat(lines, "\n"), "=generated"))
print(chunk(), assert(load(string.dump(chunk)))(), #string.dump(chunk, true))
print(load("x = [==[ unfinished", "=broken"))

local squares = coroutine.wrap(function()
  for i = 1, 50 do coroutine.yield(i * i, pcall(error, i)) end
end)
for _ = 1, 50 do print(squares()) end

for _, mode in ipairs { "generational", "incremental" } do
  collectgarbage(mode)
  local weak, kept, finalized = setmetatable({}, { __mode = "v" }), {}, 0
  for i = 1, 20000 do
    weak[i] = setmetatable({ i }, { __gc = function() finalized = finalized + 1 end })
    if i % 100 == 0 then kept[#kept + 1] = weak[i] end
  end
  collectgarbage()
  collectgarbage()
  local alive = 0
  for _ in pairs(weak) do alive = alive + 1 end
  print(mode, alive, #kept, finalized)
end
