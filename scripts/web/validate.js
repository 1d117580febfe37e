// Has the Khronos validator read each glTF file that is named. Any error or warning fails.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import validator from 'gltf-validator';

const WARNING = 1;

for (const file of process.argv.slice(2)) {
  const { issues } = await validator.validateBytes(readFileSync(file), { maxIssues: 0 });
  console.log(`${basename(file)}: ${issues.numErrors} errors, ${issues.numWarnings} warnings`);

  /** @type {{ severity: number }[]} */
  const messages = issues.messages;
  const faults = messages.filter(({ severity }) => severity <= WARNING);
  if (faults.length > 0) {
    console.log(faults.slice(0, 5));
    process.exitCode = 1;
  }
}
