/* Runs the SQL on standard input against a database in memory. The argument is the length of the table `numbers`. */
#include <stdio.h>

#include "sqlite3.h"

static const char NUMBERS[] = "create view numbers as with recursive counted(i) as "
                              "(values(1) union all select i + 1 from counted where i < %s) select i from counted;";

static char script[1 << 16];

static int print_row(void *unused, int count, char **values, char **names) {
    for (int index = 0; index < count; index++)
        printf("%s%c", values[index] ? values[index] : "", index + 1 < count ? '|' : '\n');
    return 0;
}

int main(int count, char **words) {
    sqlite3 *database;
    fread(script, 1, sizeof script - 1, stdin);
    sqlite3_open(":memory:", &database);
    if (sqlite3_exec(database, sqlite3_mprintf(NUMBERS, words[1]), NULL, NULL, NULL) == SQLITE_OK &&
        sqlite3_exec(database, script, print_row, NULL, NULL) == SQLITE_OK)
        return sqlite3_close(database);
    fprintf(stderr, "%s\n", sqlite3_errmsg(database));
    return 1;
}
