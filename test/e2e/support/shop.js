import { randomUUID } from 'node:crypto';
import express from 'express';
import multer from 'multer';

/**
 * A small Express shop. `/order` takes a form in any encoding, checks its CSRF token, answers a taken
 * name with 422, and otherwise redirects to `/thanks.html`. `orders` has all that was posted to it.
 */
export function createShop() {
  const shop = { token: randomUUID(), orders: [], refusal: { errors: { name: ['is taken'] } } };
  const app = express();
  app.use(express.urlencoded({ extended: true }), express.json(), multer().any());
  app.all('/order', (request, response) => {
    const { method, headers, query, body = query, files = [] } = request;
    const { _csrf: token = request.get('X-CSRF-Token'), ...fields } = body;
    // The parsers make objects with no prototype.
    shop.orders.push({ method, headers, files, fields: JSON.parse(JSON.stringify(fields)) });
    if (token !== shop.token) response.status(403).send('<h1>Forbidden</h1>');
    else if (fields.name === 'taken') response.status(422).json(shop.refusal);
    else response.redirect(303, shop.next ?? '/thanks.html');
  });
  return Object.assign(shop, { app });
}
