import { customElementJetBrainsPlugin } from 'custom-element-jet-brains-integration';
import { customElementVsCodePlugin } from 'custom-element-vs-code-integration';

const outdir = 'dist';

// The two editor plugins always log, which would spoil the output of `npm pack --json`.
console.log = () => {};

/** The attributes that features declare, and that no class has. `*` is every state element. */
const FEATURE_ATTRIBUTES = {
  '*': {
    'src-headers': 'The headers for `src`, as JSON.',
    'src-timeout': 'Milliseconds to wait for `src`.',
    'undoable-keys': 'With `undoable`: further keys for the same history.',
    presence: 'With `sync`: the key that tells who else is in the room.',
    texts: 'With `sync`: the texts that several people edit at once.',
    routing: 'Keeps the address bar in the key: `hash` or `path`.',
    base: 'With `routing="path"`: the start of every address.',
  },
  'state-object': { template: 'The id of a `<template>` to show. The children go into its slots.' },
  'state-form': {
    outbox: 'The key of a list that keeps each submit until the server has taken it.',
    idempotent: 'Sends an `Idempotency-Key` with each submit.',
    redirect: 'Whether a redirect is a success, `ok`, or a failure, `error`.',
  },
};

function featureAttributesOf(tagName) {
  if (tagName === 'state-inspector') return [];
  const all = { ...FEATURE_ATTRIBUTES['*'], ...FEATURE_ATTRIBUTES[tagName] };
  return Object.entries(all).map(([name, description]) => ({
    name,
    description,
    type: { text: 'string' },
  }));
}

/** Keeps what a user can reach: the tags, with their public members, at their built addresses. */
const publicElements = {
  name: 'public-elements',
  packageLinkPhase({ customElementsManifest: manifest }) {
    const isPublic = ({ name, privacy = 'public', static: isStatic }) =>
      privacy === 'public' && !isStatic && !name.startsWith('#');
    manifest.modules = manifest.modules.flatMap(({ path, declarations }) => {
      const elements = declarations.filter(({ tagName }) => tagName);
      if (!elements.length) return [];
      // The entry point that exports and registers them.
      const module = `${outdir}/components/${path.includes('/inspector/') ? 'inspector' : 'elements'}/index.js`;
      return {
        kind: 'javascript-module',
        path: module,
        declarations: elements.map((element) => ({
          ...element,
          attributes: [...(element.attributes ?? []), ...featureAttributesOf(element.tagName)],
          members: element.members?.filter(isPublic),
        })),
        exports: elements.flatMap(({ name, tagName }) => [
          { kind: 'js', name, declaration: { name, module } },
          { kind: 'custom-element-definition', name: tagName, declaration: { name, module } },
        ]),
      };
    });
  },
};

export default {
  globs: ['components/{elements,inspector}/*.ts', 'components/features/*/state-*.ts'],
  outdir,
  litelement: true,
  packagejson: false,
  plugins: [
    publicElements,
    customElementVsCodePlugin({ outdir, cssFileName: null }),
    customElementJetBrainsPlugin({ outdir, packageJson: false }),
  ],
};
