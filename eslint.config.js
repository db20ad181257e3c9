import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Forbids the files to import from these folders, so that imports run one way. */
function layer(files, folders, { ignores = [], fastify = false } = {}) {
  const patterns = [
    { regex: `(^|/)(${folders.join('|')})/`, message: 'See docs/architecture.md for the direction of imports.' },
  ]
  const paths = fastify ? [] : ['fastify', 'fastify-plugin']
  return { files, ignores, rules: { 'no-restricted-imports': ['error', { patterns, paths }] } }
}

const formats = ['json', 'xml', 'form', 'bson', 'atom']
const features = ['help', 'query', 'service', 'soap', 'client']

export default typescript.config(
  { ignores: ['dist', 'build', '.tap'] },
  js.configs.recommended,
  { files: ['**/*.js'], extends: [typescript.configs.recommended], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  {
    // Fastify's handlers and plugins are async functions whether or not they wait for anything.
    files: ['examples/**/*.ts', 'test/**/*.ts'],
    rules: { '@typescript-eslint/require-await': 'off' },
  },
  layer(['schemas/**'], ['plugins']),
  layer(['plugins/format/**'], [...formats, 'negotiation', 'routes', ...features]),
  layer(['plugins/negotiation/**'], [...formats, 'routes', ...features]),
  layer([`plugins/{${formats}}/**`], ['negotiation', 'routes', ...features], { ignores: ['plugins/*/index.ts'] }),
  layer(['plugins/soap/**', 'plugins/client/**'], ['negotiation', 'routes', 'help', 'query', 'service']),
  layer(['plugins/routes/**'], [...formats.slice(1), ...features], { fastify: true }),
)
