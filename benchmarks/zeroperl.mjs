// Runs a Perl file under perl 5.42 on WebAssembly.
import fs from 'node:fs';
import { ZeroPerl } from '@6over3/zeroperl-ts';

const binary = new URL('../node_modules/@6over3/zeroperl-ts/dist/esm/zeroperl.wasm', import.meta.url);
const perl = await ZeroPerl.create({ stdout: (text) => fs.writeSync(1, text), fetch: async () => new Response(fs.readFileSync(binary)) });
const { success } = await perl.eval(fs.readFileSync(process.argv[2], 'utf8'));
perl.flush();
process.exitCode = success ? 0 : 1;
