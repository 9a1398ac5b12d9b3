import { customElementJetBrainsPlugin } from 'custom-element-jet-brains-integration';
import { customElementVsCodePlugin } from 'custom-element-vs-code-integration';

const outdir = 'dist';

// The two editor plugins always log, which would spoil the output of `npm pack --json`.
console.log = () => {};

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
