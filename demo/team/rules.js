// What the server decides. An application passes such a file as --auth and --rules.

const MEMBERS = { Ada: 'write', Grace: 'write', Linus: 'read' };

/** The cards that every page brings as defaults. */
const STARTERS = ['logo', 'prices'];

/** In this demo a token is just a name. A real one comes from your own sign-in. */
export function auth(token) {
  return Object.hasOwn(MEMBERS, token) && { access: MEMBERS[token], user: { name: token } };
}

/** Anyone may finish a card. Only its author may delete it, and nobody may pose as another. */
export function validate({ user, key, before, after, seed }) {
  if (seed || key !== 'cards') return;
  if (!before && after.author !== user.name && !STARTERS.includes(after.id)) {
    throw new Error('A new card must have your own name.');
  }
  if (before && after && after.author !== before.author) {
    throw new Error('A card keeps its author.');
  }
  if (before && !after && before.author !== user.name && before.author !== 'Server') {
    throw new Error(`Only ${before.author} may delete “${before.title}”.`);
  }
}

export const seed = () => true;

/** A finished card gets a card for its review. The mark on it keeps that from coming twice. */
export async function onChange({ room, key }, server) {
  if (key !== 'cards') return;
  const board = await server.open(room);
  const needsReview = (card) => card.done && !card.hasReview && card.author !== 'Server';
  const withReview = (card) => [
    { ...card, hasReview: true },
    { id: `review-${card.id}`, title: `Review: ${card.title}`, author: 'Server' },
  ];
  await board.update('cards', (cards) =>
    cards?.flatMap((card) => (needsReview(card) ? withReview(card) : [card])),
  );
}
