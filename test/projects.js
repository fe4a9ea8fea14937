const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-test-'));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

/** A new folder that holds these files. Strings are written as bytes. */
function projectWith(files) {
  const folder = fs.mkdtempSync(path.join(scratch, 'project-'));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), contents, 'latin1');
  }
  return folder;
}

module.exports = { projectWith };
