/* Fills, indexes and queries a database in memory. The argument is the number of rows. */
#include <stdio.h>

#include "sqlite3.h"

static const char SCRIPT[] =
    "create table items(id integer primary key, kind, name text, price real);"
    "with recursive n(i) as (values(1) union all select i + 1 from n where i < %s)"
    "  insert into items select i, i * 7919 %% 13, printf('item %%x', i * 2654435761 %% 65521), i %% 997 / 8.0 from n;"
    "create index by_name on items(name);"
    "update items set price = price * 1.5 where name like '%%a%%';"
    "delete from items where id %% 11 = 0;"
    "select kind, count(*), sum(price), max(name) from items group by kind order by 3;"
    "select count(*) from items a join items b on a.name = b.name and a.kind <= b.kind;"
    "select json_group_array(total) from (select sum(price) over (order by id) total from items limit 5);"
    "select date('2000-02-28', '+2 days'); pragma integrity_check;";

static int print_row(void *unused, int count, char **values, char **names) {
    for (int index = 0; index < count; index++)
        printf("%s%c", values[index], index + 1 < count ? '|' : '\n');
    return 0;
}

int main(int count, char **words) {
    sqlite3 *database;
    sqlite3_open(":memory:", &database);
    if (sqlite3_exec(database, sqlite3_mprintf(SCRIPT, words[1]), print_row, NULL, NULL) == SQLITE_OK)
        return sqlite3_close(database);
    fprintf(stderr, "%s\n", sqlite3_errmsg(database));
    return 1;
}
