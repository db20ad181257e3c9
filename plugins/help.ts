// `fastify-formats/help`: the help page, and the transform for @fastify/swagger.
export { openapiTransform } from './help/openapi/transform.js'
export { default, type HelpOptions } from './help/plugin.js'
