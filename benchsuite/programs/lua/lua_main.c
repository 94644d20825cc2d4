/* Runs a Lua script, with the other arguments as its own. */
#include "lauxlib.h"
#include "lualib.h"

int main(int count, char **words) {
    lua_State *state = luaL_newstate();
    luaL_openlibs(state);
    int status = luaL_loadfile(state, words[1]);
    for (int index = 2; index < count && status == LUA_OK; index++)
        lua_pushstring(state, words[index]);
    if (status != LUA_OK || (status = lua_pcall(state, count - 2, 0, 0)) != LUA_OK)
        fprintf(stderr, "%s\n", lua_tostring(state, -1));
    lua_close(state);
    return status != LUA_OK;
}
