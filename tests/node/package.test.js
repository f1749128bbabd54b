// Installs the package as a user would. A git install fetches the build tools from npm.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { bitmapOf } from '../support/bitmap.js';
import { imageOf, sample, scratchFolder } from '../support/files.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = scratchFolder();
const picture = sample();
const png = folder.write('code.png', await imageOf(picture).png().toBuffer());
const bmp = folder.write('code.bmp', bitmapOf(picture, { bits: 1 }));

// Under a git hook or an npm script, these would point the commands back at this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(GIT_(DIR|INDEX|WORK)|npm_config_local_prefix)/.test(name),
  ),
);
const run = (cwd, file, ...args) => String(execFileSync(file, args, { cwd, env, stdio: 'pipe' }));

/** A repository of the work tree as it stands, so that building in it disturbs no other test. */
function snapshot() {
  const copy = join(folder.path, 'repository');
  const names = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of names.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, name), join(copy, name));
  }
  cpSync(join(root, 'wasm'), join(copy, 'wasm'), { recursive: true });
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  run(copy, 'git', 'init');
  run(copy, 'git', 'add', '.');
  run(copy, 'git', ...author, 'commit', '--no-gpg-sign', '--message', 'Snapshot');
  return copy;
}

function install(name, ...args) {
  const project = join(folder.path, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
  return project;
}

function decodeIn(project, path) {
  const script = `
    import { decode } from 'quietzone';
    const outcome = decode(process.argv[1]);
    console.log(await outcome.then(([{ text }]) => text, (e) => e.code + ': ' + e.message));`;
  return run(project, process.execPath, '--input-type=module', '-e', script, path).trim();
}

function assertDecodes(project) {
  assert.equal(decodeIn(project, png), picture.text);
  assert.equal(run(project, 'node_modules/.bin/quietzone', png), `qr_code: ${picture.text}\n`);
}

const repository = snapshot();
symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'));
const tarball = join(repository, run(repository, 'npm', 'pack', '--silent').trim());

test('the tarball installs, decodes, and leaves out sources and tests', () => {
  const project = install('from-tarball', tarball);
  assertDecodes(project);
  const shipped = readdirSync(join(project, 'node_modules/quietzone'));
  assert.deepEqual(
    shipped.filter((name) => /^(src|js|web|tests|tools|demo|build)$/.test(name)),
    [],
  );
});

test('a git URL installs and decodes', () => {
  assertDecodes(install('from-git', `git+${pathToFileURL(repository)}`));
});

test('without sharp, a BMP is still read and a PNG names the remedy', () => {
  const project = install('without-sharp', '--omit=optional', tarball);
  assert.equal(decodeIn(project, bmp), picture.text);
  assert.match(decodeIn(project, png), /^load-failed: .*npm install sharp/);
});
