import { defineFeature, parsePath } from 'statekeep/plugin';

/** The idea that a conflict is about, and the title that was lost, if it was a title. */
function lostTitle({ path, value }) {
  const [, idea, field] = parsePath(path);
  const title = field === 'title' ? value : field ? undefined : value?.title;
  return { id: idea?.id, title };
}

function describe(_, conflict) {
  const { title } = lostTitle(conflict);
  if (title === undefined) return 'Another device deleted an idea that you had changed.';
  return `Another device changed this idea. Your title was “${title}”.`;
}

/** The idea may have been deleted, and is then added again. */
function takeBack({ store }, conflict) {
  const { id, title } = lostTitle(conflict);
  if (store.peek(['ideas', { id }])) return store.write(['ideas', { id }, 'title'], title);
  return store.add('ideas', { id, title, votes: 0 });
}

defineFeature({
  name: 'conflicts',
  functions: {
    describe: { call: describe },
    canTakeBack: { call: (_, conflict) => lostTitle(conflict).title !== undefined },
    takeBack: { handlerOnly: true, call: takeBack },
  },
});
