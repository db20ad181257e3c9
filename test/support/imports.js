import { execFileSync } from 'node:child_process'

/** Those of the packages that importing an entry loads, in a new process. `then` is code to run after the import. */
export function loadedBy(entry, names, then = '') {
  // The hook sees `import`, and the cache has what `require` has loaded.
  const hooks = `import { writeSync } from 'node:fs'
    export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url))`
  const program = `const { register, createRequire } = await import('node:module')
    register('data:text/javascript,' + ${JSON.stringify(encodeURIComponent(hooks))})
    const entry = await import('${entry}'); ${then}
    console.log(Object.keys(createRequire(process.cwd() + '/').cache).join())`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], { env: {}, encoding: 'utf8' })
  return names.filter((name) => output.replaceAll('\\', '/').includes(`/node_modules/${name}/`))
}
