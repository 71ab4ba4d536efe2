struct Line { 1: string sku, 2: i32 count, 3: bool gift, 20: double price }
struct Cart { 1: i64 id, 2: list<Line> lines, 3: map<string, string> notes, 4: set<i16> shelves, 5: binary picture }
exception Missing { 1: string why }

service Shop {
  Cart getCart(1: i64 id, 2: string user) throws (1: Missing missing),
  void putCart(1: Cart cart),
  string login(1: string user, 2: string password),
  void crash(),
  oneway void note(1: string text)
}
