import { execFileSync } from 'node:child_process'

/** Whether importing an entry, in a new process, loads a package. */
export function loads(entry, name) {
  const hooks = `export const resolve = (id, context, next) => { if (id === '${name}') throw new Error('it is loaded'); return next(id) }`
  const program = `(await import('node:module')).register('data:text/javascript,' + ${JSON.stringify(encodeURIComponent(hooks))})
    console.log(await import('${entry}').then(() => 'it is not', (error) => error.message))`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], { env: {}, encoding: 'utf8' })
  return { 'it is loaded': true, 'it is not': false }[output.trim()]
}
