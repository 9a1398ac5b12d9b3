// Bundles the server with the parts of the library that it shares. Packages stay outside.
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const { outputFiles } = await build({
  absWorkingDir: here('.'),
  entryPoints: ['src/index.ts', 'src/command.ts'],
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  write: false,
});

// Each `npm run server` builds, perhaps while another one starts. So no file is ever half written.
await mkdir(here('dist'), { recursive: true });
for (const { path, text } of outputFiles) {
  if (text === (await readFile(path, 'utf8').catch(() => undefined))) continue;
  const temporary = `${path}.${process.pid}.tmp`;
  await writeFile(temporary, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  await rename(temporary, path);
}
