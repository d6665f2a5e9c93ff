// Where the package's binaries may be. Only Node.js and its like come here.
// The first native call waits for this code, so it uses few functions and no regular expression.

/** The folders that the running code may be in: one of the package's own, or that of a bundle. */
function ownFolders(): string[] {
  const { dirname, isAbsolute } = process.getBuiltinModule('node:path');
  const folders: string[] = [];
  // Under `node --eval`, __dirname is ".", and a binary in the working folder must not be loaded.
  if (typeof __dirname === 'string' && isAbsolute(__dirname)) folders.push(__dirname);
  // webpack replaces `import.meta.url` with a path on the machine that made the bundle, so that comes last.
  if (import.meta.dirname) folders.push(import.meta.dirname);
  else if (import.meta.url?.startsWith('file:')) {
    folders.push(dirname(process.getBuiltinModule('node:url').fileURLToPath(import.meta.url)));
  }
  return folders;
}

function rootAbove(folder: string): string {
  const path = folder.replaceAll('\\', '/');
  const isNested = path.endsWith('/dist/cjs') || path.endsWith('/lib/platform');
  const up = path.endsWith('/dist/modules/platform') ? '../../..' : isNested ? '../..' : '..';
  return process.getBuiltinModule('node:path').resolve(folder, up);
}

/** The package's folder, unless the code has been bundled. */
export function packageRoot(): string {
  return rootAbove(ownFolders().at(-1) ?? '');
}

/** The paths to try for a binary: in these folders of the package, and beside a bundle. */
export function places(name: string, folders: readonly string[]): string[] {
  const { resolve } = process.getBuiltinModule('node:path');
  const paths = new Set<string>();
  for (const own of ownFolders()) {
    const root = rootAbove(own);
    for (const folder of folders) paths.add(resolve(root, folder, name));
    paths.add(resolve(own, name));
  }
  return [...paths];
}
