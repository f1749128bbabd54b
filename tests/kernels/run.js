// Runs C test programs that were compiled to WebAssembly, and stops at the first that fails.
import { readFile } from 'node:fs/promises';
import { WASI } from 'node:wasi';

for (const file of process.argv.slice(2)) {
  const wasi = new WASI({ version: 'preview1' });
  const env = { now: () => performance.now(), emscripten_notify_memory_growth() {} };
  const imports = { ...wasi.getImportObject(), env };
  const { instance } = await WebAssembly.instantiate(await readFile(file), imports);
  const status = wasi.start(instance);
  if (status !== 0) process.exit(status);
}
