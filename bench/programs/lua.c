/* Runs workload.lua on a text. */

#include "program.h"

#include <lauxlib.h>
#include <lualib.h>

static char *text;

void prepare(void) { text = prose(200000); }

void run(void) {
  lua_State *lua = luaL_newstate();
  REQUIRE(lua);
  luaL_openlibs(lua);
  lua_pushstring(lua, text);
  lua_setglobal(lua, "text");
  if (luaL_dofile(lua, "workload.lua"))
    fail(lua_tostring(lua, -1), __LINE__);
  size_t size;
  const char *result = lua_tolstring(lua, -1, &size);
  REQUIRE(result);
  digest(result, size);
  lua_close(lua);
}
