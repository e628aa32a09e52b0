/* Runs a script that calls back into C, uses a coroutine and catches an error. */
#undef NDEBUG
#include <assert.h>
#include <lauxlib.h>
#include <lualib.h>
#include <string.h>

static int twice(lua_State *lua) {
  lua_pushinteger(lua, 2 * luaL_checkinteger(lua, 1));
  return 1;
}

int main(void) {
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  lua_register(lua, "twice", twice);
  assert(luaL_dostring(lua, "local next = coroutine.wrap(function() coroutine.yield(1 << 40) end)\n"
                            "return ('%d %.3f %s'):format(twice(next()), math.sqrt(2),"
                            " (pcall(twice, {})))") == LUA_OK);
  assert(strcmp(lua_tostring(lua, -1), "2199023255552 1.414 false") == 0);
  lua_close(lua);
  return 0;
}
