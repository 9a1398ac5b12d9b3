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
    if (!(item?.kilos <= left)) errors[`items[${line}].kilos`] = [`We have only ${left} kg left.`];
  }
  if (String(card?.number).endsWith('0000')) errors['card.number'] = ['The card was declined.'];
  return errors;
}

export function createShop() {
  const token = randomUUID();
  const orders = new Map();
  const shop = express();

  shop.get('/api/session', (_request, response) => response.json({ token }));

  shop.post('/api/orders', express.json(), (request, response) => {
    if (request.get('X-CSRF-Token') !== token) {
      return response.status(403).json({ errors: ['Your session has ended. Reload the page.'] });
    }
    const errors = errorsOf(request.body);
    if (Object.keys(errors).length) return response.status(422).json({ errors });
    const number = String(1001 + orders.size);
    orders.set(number, { number, city: request.body.address.city });
    response.redirect(303, `/checkout/thanks.html?order=${number}`);
  });

  shop.get('/api/orders/:number', (request, response) => {
    const order = orders.get(request.params.number);
    return order ? response.json(order) : response.sendStatus(404);
  });

  return shop;
}
