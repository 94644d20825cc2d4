-- The measured work: a shop's orders are entered, corrected and reported on.
create table customers(id integer primary key, name text unique, region text);
create table products(id integer primary key, label text, cents integer);
create table orders(id integer primary key, customer integer, product integer, quantity integer, note text);
create index by_customer on orders(customer);
insert into customers select i, printf('%s-%05d', char(97 + i % 26, 97 + i / 26 % 26), i), 'region ' || (i * i % 23)
  from numbers where i <= 5000;
insert into products select i, 'part ' || (i * 613 % 2003), 99 + i * 37 % 9000 from numbers where i <= 2000;
insert into orders select i, 1 + i * 48271 % 4999, 1 + i * 16807 % 1999, 1 + i % 9,
  case i % 5 when 0 then 'gift for ' || (i % 311) when 1 then 'urgent' end from numbers;
create index by_product on orders(product, quantity);
update orders set quantity = quantity + 1, note = upper(note) where note glob 'gift*7';
delete from orders where customer in (select id from customers where region = 'region 4');
select region, count(*), sum(quantity * cents) from orders o
  join customers c on c.id = o.customer join products p on p.id = o.product group by region order by 3 desc;
select label, (select max(quantity) from orders where product = p.id) most from products p order by most, cents limit 5;
select name, total, rank() over (order by total desc) from customers
  join (select customer, sum(quantity) total from orders group by customer) on id = customer order by 3, 1 limit 5;
select count(*) from (select product, note from orders where quantity > 4 except select product, 'urgent' from orders);
select coalesce(substr(note, 1, 4), 'none') kind, count(*), round(avg(quantity), 3) from orders group by kind;
