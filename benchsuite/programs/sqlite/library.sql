-- Several tables: constraints, a trigger, joins and subqueries.
create table readers(card text primary key, town text not null, loans integer default 0) without rowid;
create table books(id integer primary key, title text, year integer check (year > 1400));
create table loans(book integer references books, card text, day integer);
create index by_book on loans(book, day);
create trigger count_loan after insert on loans begin update readers set loans = loans + 1 where card = new.card; end;
begin;
insert or ignore into readers(card, town) select 'R' || (i * 31 % 1009), char(65 + i % 7) || 'ton' from numbers;
insert into books select i, 'Volume ' || hex(i * 40503 % 9973), 1900 + i * 17 % 120 from numbers where i % 3 = 0;
insert into loans select i * 7 % 997 * 3, 'R' || (i * i % 1009), i % 365 from numbers;
commit;
select town, count(*), avg(year) from loans join readers using (card) join books on book = id group by town;
select count(*) from books where not exists (select 1 from loans where book = id and day between 30 and 90);
select count(distinct substr(title, 8, 4)), sum(length(title)) from books where id in (select book from loans);
select card, loans from readers order by loans desc, card limit 5;
