// TPC-C's five transactions, clauses 2.4 to 2.8. They are serializable under snapshot isolation, so none has a guard.

import type { Steps } from '../../machine/operation.js';
import type { Transaction } from '../../run/workload.js';
import {
  CUSTOMER,
  type Database,
  DISTRICT,
  DISTRICTS_PER_WAREHOUSE,
  LINE,
  lineOf,
  MOST_LINES,
  NAMESAKES,
  NONE,
  ORDER,
  PAYMENT,
  STOCK,
  WAREHOUSE,
  warehouseOf,
  WHOLE,
} from './database.js';

const LEAST_STOCK = 10;
const RESTOCK = 91;
const RECENT_ORDERS = 20;

export interface CustomerChoice {
  readonly customer: number;
  /** Whether what is wanted is the middle one of those with this customer's last name. */
  readonly byName: boolean;
}

interface NewOrder {
  readonly district: number;
  readonly customer: number;
  readonly lines: readonly {
    readonly product: number;
    readonly supplier: number;
    readonly quantity: number;
  }[];
  /** Whether its last product turns out not to exist. */
  readonly mistyped: boolean;
  readonly order: number;
}

interface Payment extends CustomerChoice {
  readonly district: number;
  readonly amount: number;
  readonly record: number;
}

/** Returns the old value. */
function* add(tx: Transaction, item: number, amount: number, site: string): Steps<number> {
  const old = yield* tx.read(item, site);
  yield* tx.write(item, old + amount, site);
  return old;
}

function* linesOf(tx: Transaction, order: number): Steps<number[]> {
  const count = order === NONE ? 0 : yield* tx.read(order + ORDER.lines, 'order');
  // Only a design that is not opaque shows this.
  if (!(count >= 1 && count <= MOST_LINES)) throw new Error(`an order has ${count} lines`);
  return Array.from({ length: count }, (_, index) => lineOf(order, index));
}

function* findCustomer(tx: Transaction, db: Database, { customer, byName }: CustomerChoice): Steps<number> {
  if (!byName) return db.customers.at(customer);
  const inDistrict = customer % db.scale.customers;
  const before = inDistrict % NAMESAKES;
  const count = Math.min(NAMESAKES, db.scale.customers - inDistrict + before);
  const namesakes = Array.from({ length: count }, (_, index) => db.customers.at(customer - before + index));
  for (const namesake of namesakes) yield* tx.read(namesake + CUSTOMER.name, 'customer');
  return namesakes[Math.floor((count - 1) / 2)];
}

/** Returns what the order costs. */
export function* newOrder(tx: Transaction, db: Database, input: NewOrder): Steps<number> {
  const { district, lines, order } = input;
  const home = warehouseOf(district);
  const customer = db.customers.at(input.customer);
  const warehouseTax = yield* tx.read(db.warehouses.at(home) + WAREHOUSE.tax, 'warehouse');
  const districtTax = yield* tx.read(db.districts.at(district) + DISTRICT.tax, 'district');
  const number = yield* add(tx, db.districts.at(district) + DISTRICT.nextOrder, 1, 'next order');
  const discount = yield* tx.read(customer + CUSTOMER.discount, 'customer');
  yield* tx.write(order + ORDER.customer, customer, 'order');
  yield* tx.write(order + ORDER.lines, lines.length, 'order');
  yield* tx.write(db.placeOf(district, number), order, 'index');
  yield* tx.write(customer + CUSTOMER.lastOrder, order, 'last order');
  let total = 0;
  for (const [index, { product, supplier, quantity }] of lines.entries()) {
    if (input.mistyped && index === lines.length - 1) tx.cancel();
    const amount = quantity * (yield* tx.read(db.prices.at(product), 'price'));
    const stock = db.stockOf(supplier, product);
    const left = (yield* tx.read(stock + STOCK.quantity, 'stock')) - quantity;
    yield* tx.write(stock + STOCK.quantity, left < LEAST_STOCK ? left + RESTOCK : left, 'stock');
    yield* add(tx, stock + STOCK.sold, quantity, 'stock');
    yield* add(tx, stock + STOCK.orders, 1, 'stock');
    if (supplier !== home) yield* add(tx, stock + STOCK.remoteOrders, 1, 'stock');
    const line = lineOf(order, index);
    yield* tx.write(line + LINE.product, product, 'order line');
    yield* tx.write(line + LINE.supplier, supplier, 'order line');
    yield* tx.write(line + LINE.quantity, quantity, 'order line');
    yield* tx.write(line + LINE.amount, amount, 'order line');
    total += amount;
  }
  return total * (1 - discount / WHOLE) * (1 + (warehouseTax + districtTax) / WHOLE);
}

export function* payment(tx: Transaction, db: Database, input: Payment): Steps {
  const { district, amount, record } = input;
  yield* add(tx, db.warehouses.at(warehouseOf(district)) + WAREHOUSE.takings, amount, 'warehouse');
  yield* add(tx, db.districts.at(district) + DISTRICT.takings, amount, 'district');
  const customer = yield* findCustomer(tx, db, input);
  yield* add(tx, customer + CUSTOMER.balance, -amount, 'balance');
  yield* add(tx, customer + CUSTOMER.paid, amount, 'customer');
  yield* add(tx, customer + CUSTOMER.payments, 1, 'customer');
  yield* tx.write(record + PAYMENT.customer, customer, 'history');
  yield* tx.write(record + PAYMENT.district, district, 'history');
  yield* tx.write(record + PAYMENT.amount, amount, 'history');
}

/** Returns whether the customer's last order was seen whole: with all its lines, and all or none delivered. */
export function* orderStatus(tx: Transaction, db: Database, choice: CustomerChoice): Steps<boolean> {
  const customer = yield* findCustomer(tx, db, choice);
  yield* tx.read(customer + CUSTOMER.balance, 'balance');
  const order = yield* tx.read(customer + CUSTOMER.lastOrder, 'last order');
  const delivered = Number((yield* tx.read(order + ORDER.carrier, 'order')) !== NONE);
  let whole = true;
  for (const line of yield* linesOf(tx, order)) {
    const seen: number[] = [];
    for (const field of Object.values(LINE)) seen[field] = yield* tx.read(line + field, 'order line');
    whole &&= seen[LINE.quantity] > 0 && seen[LINE.delivered] === delivered;
  }
  return whole;
}

/** Delivers the oldest new order of each district, and returns how many districts had one. */
export function* delivery(tx: Transaction, db: Database, warehouse: number, carrier: number): Steps<number> {
  let delivered = 0;
  for (let index = 0; index < DISTRICTS_PER_WAREHOUSE; index++) {
    const district = warehouse * DISTRICTS_PER_WAREHOUSE + index;
    const number = yield* tx.read(db.queues.at(district), 'next delivery');
    const order = yield* tx.read(db.placeOf(district, number), 'index');
    if (order === NONE) continue;
    yield* tx.write(db.queues.at(district), number + 1, 'next delivery');
    yield* tx.write(order + ORDER.carrier, carrier, 'order');
    let total = 0;
    for (const line of yield* linesOf(tx, order)) {
      total += yield* tx.read(line + LINE.amount, 'order line');
      yield* tx.write(line + LINE.delivered, 1, 'order line');
    }
    const customer = yield* tx.read(order + ORDER.customer, 'order');
    yield* add(tx, customer + CUSTOMER.balance, total, 'balance');
    yield* add(tx, customer + CUSTOMER.deliveries, 1, 'customer');
    delivered++;
  }
  return delivered;
}

/** Returns how many products of the district's recent orders have less stock than `threshold`. */
export function* stockLevel(
  tx: Transaction,
  db: Database,
  district: number,
  threshold: number,
): Steps<number> {
  const next = yield* tx.read(db.districts.at(district) + DISTRICT.nextOrder, 'next order');
  const products = new Set<number>();
  for (let number = Math.max(0, next - RECENT_ORDERS); number < next; number++) {
    const order = yield* tx.read(db.placeOf(district, number), 'index');
    for (const line of yield* linesOf(tx, order))
      products.add(yield* tx.read(line + LINE.product, 'order line'));
  }
  let low = 0;
  for (const product of products) {
    if ((yield* tx.read(db.stockOf(warehouseOf(district), product) + STOCK.quantity, 'stock')) < threshold)
      low++;
  }
  return low;
}
