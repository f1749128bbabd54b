// A project of someone else's: the files in app/, with the packed tarball installed.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../support/files.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = scratchFolder();

// Under an npm script, this would point npm back at the repository.
const { npm_config_local_prefix: _, ...env } = process.env;
const run = (cwd, file, args) => String(execFileSync(file, args, { cwd, env, stdio: 'pipe' }));

export const inProject = (...names) => join(folder.path, ...names);
export const runInProject = (file, ...args) => run(folder.path, file, args);
export const tool = (name) => join(root, 'node_modules/.bin', name);

cpSync(new URL('app', import.meta.url), folder.path, { recursive: true });
folder.write('package.json', '{ "type": "module" }');
const pack = ['pack', '--silent', '--ignore-scripts', '--pack-destination', folder.path];
const tarball = inProject(run(root, 'npm', pack).trim());
runInProject('npm', 'install', '--offline', '--omit=optional', '--no-audit', '--no-fund', tarball);
