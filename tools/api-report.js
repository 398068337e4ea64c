// Compares each entry point's declarations with its report in api/. With --update, it rewrites the reports.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { root } from '../scripts/checkout.js';

const packageJsonFullPath = join(root, 'package.json');
const { name, exports } = JSON.parse(readFileSync(packageJsonFullPath, 'utf8'));

function configOf(entry, types) {
  const compilerOptions = { target: 'ES2022', module: 'NodeNext', strict: true, skipLibCheck: true };
  return ExtractorConfig.prepare({
    packageJsonFullPath,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: join(root, types),
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      apiReport: {
        enabled: true,
        reportFileName: entry === '.' ? name : entry.slice(2),
        reportFolder: join(root, 'api'),
        reportTempFolder: join(root, 'build/api'),
        // A type that users can reach is part of the promise, whether or not they can name it.
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
}

for (const [entry, { types }] of Object.entries(exports)) {
  if (types === undefined) continue;
  const { succeeded } = Extractor.invoke(configOf(entry, types), {
    localBuild: process.argv.includes('--update'),
    printApiReportDiff: true,
  });
  if (succeeded) continue;
  console.error(
    `The API of ${entry} has changed. If every program still works, run: node tools/api-report.js --update`,
  );
  process.exitCode = 1;
}
