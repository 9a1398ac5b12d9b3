import { init, persistKey, write } from 'statekeep';
import { defineFunctions } from 'statekeep/elements';
import * as v from 'valibot';
import '../shared/frame.js';

/** Prices are by the kilogram. */
const teas = {
  assam: { name: 'Assam', price: 38 },
  sencha: { name: 'Sencha', price: 64 },
  oolong: { name: 'Oolong', price: 82 },
  rooibos: { name: 'Rooibos', price: 26 },
};
write('teas', teas);

persistKey('checkout');
init('checkout', {
  items: [
    { id: 'first', tea: 'sencha', kilos: 0.25 },
    { id: 'second', tea: 'rooibos', kilos: 0.5 },
  ],
  shipping: 4,
});

const cost = (item) => (teas[item?.tea]?.price ?? 0) * Math.max(0, item?.kilos ?? 0);
const subtotal = (order) => order?.items?.reduce((sum, item) => sum + cost(item), 0) ?? 0;
defineFunctions({ cost, subtotal });

const filled = (message) => v.pipe(v.string(), v.nonEmpty(message));
const kilos = v.pipe(
  v.number('Enter a weight, such as 0.25.'),
  v.minValue(0.05, 'The smallest bag holds 0.05 kg.'),
  v.maxValue(20, 'The largest sack holds 20 kg.'),
);

const checkout = document.querySelector('state-form');
checkout.schema = v.looseObject({
  items: v.array(v.looseObject({ kilos })),
  name: filled('Enter the name to deliver to.'),
  email: v.pipe(v.string(), v.email('Enter an email address, such as tea@example.com.')),
  address: v.object({
    street: filled('Enter the street and number.'),
    postcode: filled('Enter the postcode.'),
    city: filled('Enter the city.'),
  }),
  card: v.object({
    number: v.pipe(v.string(), v.regex(/^(\d[ -]?){16}$/, 'Enter the 16 digits of the card.')),
  }),
});
