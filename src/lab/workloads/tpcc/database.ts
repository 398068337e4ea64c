// TPC-C's tables, without their text columns. Everything is numbered from zero, and money is in cents.

import type { Random } from '../../random.js';
import { shuffled } from '../choices.js';
import { Layout, type Table } from '../layout.js';

export const DISTRICTS_PER_WAREHOUSE = 10;
export const FEWEST_LINES = 5;
export const MOST_LINES = 15;
export const CARRIERS = 10;
/** An empty place in the index of orders, and the carrier of an order that is not delivered. */
export const NONE = 0;
/** Taxes and discounts are in these parts. */
export const WHOLE = 10_000;
/** How many customers of a district have each last name. */
export const NAMESAKES = 3;
const DELIVERED_AT_FIRST = 0.7;

function offsets<const Name extends string>(...names: Name[]): Readonly<Record<Name, number>> {
  return Object.fromEntries(names.map((name, offset) => [name, offset])) as Record<Name, number>;
}

export const WAREHOUSE = offsets('tax', 'takings');
export const DISTRICT = offsets('tax', 'takings', 'nextOrder');
export const CUSTOMER = offsets('name', 'discount', 'balance', 'paid', 'payments', 'deliveries', 'lastOrder');
export const STOCK = offsets('quantity', 'sold', 'orders', 'remoteOrders');
export const PAYMENT = offsets('customer', 'district', 'amount');
/** An order's lines follow it in the same record. */
export const ORDER = offsets('customer', 'carrier', 'lines');
export const LINE = offsets('product', 'supplier', 'quantity', 'amount', 'delivered');

const ORDER_WORDS = Object.keys(ORDER).length;
const LINE_WORDS = Object.keys(LINE).length;

export function lineOf(order: number, line: number): number {
  return order + ORDER_WORDS + line * LINE_WORDS;
}

export function warehouseOf(district: number): number {
  return Math.floor(district / DISTRICTS_PER_WAREHOUSE);
}

export function between(random: Random, least: number, most: number): number {
  return least + random.below(most - least + 1);
}

interface Scale {
  readonly warehouses: number;
  /** In each district. Each has one order at first. */
  readonly customers: number;
  readonly products: number;
  readonly threads: number;
  readonly transactions: number;
}

/** Districts and customers are numbered across all the warehouses. */
export class Database {
  readonly layout: Layout;
  readonly warehouses: Table;
  readonly districts: Table;
  /** The NEW-ORDER table: a district's orders from this number on are not delivered. */
  readonly queues: Table;
  readonly customers: Table;
  readonly prices: Table;
  readonly stock: Table;
  /** The HISTORY table. */
  readonly payments: Table;
  readonly #orders: Table;
  readonly #index: Table;
  /** One more than the orders that a district can come to have. */
  readonly indexPlaces: number;

  constructor(
    readonly scale: Scale,
    lineWords: number,
  ) {
    const { warehouses, customers, products, threads, transactions } = scale;
    const districts = warehouses * DISTRICTS_PER_WAREHOUSE;
    const lineFields = Array.from({ length: MOST_LINES }, (_, line) =>
      Object.keys(LINE).map((field) => `${field} in line ${line}`),
    );
    const orderFields = [...Object.keys(ORDER), ...lineFields.flat()];
    const layout = (this.layout = new Layout(lineWords));
    this.indexPlaces = customers + Math.ceil(threads / warehouses) * transactions + 1;
    this.warehouses = layout.table('warehouse', Object.keys(WAREHOUSE), warehouses);
    this.districts = layout.table('district', Object.keys(DISTRICT), districts);
    this.queues = layout.table('district', ['nextDelivery'], districts);
    this.customers = layout.table('customer', Object.keys(CUSTOMER), districts * customers);
    this.prices = layout.table('product', ['price'], products);
    this.stock = layout.table('stock', Object.keys(STOCK), warehouses * products);
    this.payments = layout.table('payment', Object.keys(PAYMENT), threads * transactions);
    this.#orders = layout.table('order', orderFields, districts * customers + threads * transactions);
    this.#index = layout.table('index place', ['order'], districts * this.indexPlaces, false);
  }

  /** The item that links to a district's order with this number. */
  placeOf(district: number, number: number): number {
    return this.#index.at(district * this.indexPlaces + number);
  }

  stockOf(warehouse: number, product: number): number {
    return this.stock.at(warehouse * this.scale.products + product);
  }

  // Each of a thread's transactions has rows of its own to insert, so allocation shares nothing.

  freshOrder(thread: number, transaction: number): number {
    return this.#orders.at(this.customers.rows + thread * this.scale.transactions + transaction);
  }

  freshPayment(thread: number, transaction: number): number {
    return this.payments.at(thread * this.scale.transactions + transaction);
  }

  /** Clause 4.3.3.1, but with no payments made yet. */
  populate(random: Random): Float64Array {
    const items = this.layout.newItems();
    const fill = (table: Table, field: number, least: number, most: number): void => {
      for (let row = 0; row < table.rows; row++) items[table.at(row) + field] = between(random, least, most);
    };
    fill(this.warehouses, WAREHOUSE.tax, 0, 0.2 * WHOLE);
    fill(this.districts, DISTRICT.tax, 0, 0.2 * WHOLE);
    fill(this.customers, CUSTOMER.discount, 0, 0.5 * WHOLE);
    fill(this.prices, 0, 100, 10_000);
    fill(this.stock, STOCK.quantity, 10, 100);
    for (let district = 0; district < this.districts.rows; district++)
      this.#populateDistrict(items, district, random);
    return items;
  }

  #populateDistrict(items: Float64Array, district: number, random: Random): void {
    const { customers, products } = this.scale;
    const delivered = Math.floor(customers * DELIVERED_AT_FIRST);
    items[this.districts.at(district) + DISTRICT.nextOrder] = customers;
    items[this.queues.at(district)] = delivered;
    for (const [number, buyer] of shuffled(random, customers).entries()) {
      const order = this.#orders.at(district * customers + number);
      const customer = this.customers.at(district * customers + buyer);
      items[this.placeOf(district, number)] = items[customer + CUSTOMER.lastOrder] = order;
      items[customer + CUSTOMER.name] = Math.floor(buyer / NAMESAKES);
      items[order + ORDER.customer] = customer;
      items[order + ORDER.carrier] = number < delivered ? between(random, 1, CARRIERS) : NONE;
      items[order + ORDER.lines] = between(random, FEWEST_LINES, MOST_LINES);
      for (let index = 0; index < items[order + ORDER.lines]; index++) {
        const line = lineOf(order, index);
        items[line + LINE.product] = random.below(products);
        items[line + LINE.supplier] = warehouseOf(district);
        items[line + LINE.quantity] = 5;
        items[line + LINE.amount] = number < delivered ? 0 : between(random, 1, 999_999);
        items[line + LINE.delivered] = Number(number < delivered);
      }
    }
  }
}
