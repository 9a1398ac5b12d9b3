// The shop's server. It runs in Node, and keeps its orders in memory.
import { randomUUID } from 'node:crypto';
import express from 'express';

/** The kilograms in stock, which only the server knows. */
const STOCK = new Map([
  ['assam', 20],
  ['sencha', 20],
  ['oolong', 2],
  ['rooibos', 20],
]);

/** What is wrong with an order, as lists of messages by field name. */
function errorsOf({ items, address, card } = {}) {
  if (!Array.isArray(items) || typeof address?.city !== 'string') {
    return { order: ['The order is incomplete.'] };
  }
  const errors = {};
  for (const [line, item] of items.entries()) {
    const left = STOCK.get(item?.tea) ?? 0;
    const lines = items.filter((other) => other?.tea === item?.tea);
    // In grams, as fractions of a kilogram do not add up exactly.
    const grams = lines.reduce((sum, other) => sum + Math.round(other?.kilos * 1000), 0);
    if (item?.kilos > 0 && grams <= left * 1000) continue;
    const shared = lines.length > 1 ? ', for all its lines together' : '';
    errors[`items[${line}].kilos`] = [`We have only ${left} kg left${shared}.`];
  }
  if (String(card?.number).endsWith('0000')) errors['card.number'] = ['The card was declined.'];
  return errors;
}

export function createShop() {
  const token = randomUUID();
  const orders = new Map();
  /** The order of each Idempotency-Key, so that a second try places none. */
  const numbers = new Map();
  const shop = express();

  shop.get('/api/session', (_request, response) => response.json({ token }));

  shop.post('/api/orders', express.json(), (request, response) => {
    if (request.get('X-CSRF-Token') !== token) {
      return response.status(403).json({ errors: ['Your session has ended. Reload the page.'] });
    }
    const errors = errorsOf(request.body);
    if (Object.keys(errors).length) return response.status(422).json({ errors });
    const key = request.get('Idempotency-Key') ?? randomUUID();
    const number = numbers.get(key) ?? String(1001 + orders.size);
    numbers.set(key, number);
    orders.set(number, { number, city: request.body.address.city });
    response.redirect(303, `/checkout/thanks.html?order=${number}`);
  });

  shop.get('/api/orders/:number', (request, response) => {
    const order = orders.get(request.params.number);
    return order ? response.json(order) : response.sendStatus(404);
  });

  return shop;
}
