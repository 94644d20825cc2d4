-- One table: indexing, updates, grouping, a self-join, a window, and some of the built-in functions.
create table items(id integer primary key, kind, name text, price real);
insert into items select i, i * 7919 % 13, printf('item %x', i * 2654435761 % 65521), i % 997 / 8.0 from numbers;
create index by_name on items(name);
update items set price = price * 1.5 where name like '%a%';
delete from items where id % 11 = 0;
select kind, count(*), sum(price), max(name) from items group by kind order by 3;
select count(*) from items a join items b on a.name = b.name and a.kind <= b.kind;
select json_group_array(total) from (select sum(price) over (order by id) total from items limit 5);
select date('2000-02-28', '+2 days');
pragma integrity_check;
