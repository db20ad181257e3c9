import { post } from './app.js'

/** Posts a document to a recipe's app, and gives the response and the body that the handler saw. */
export async function exchange(name, url, type, payload, accept) {
  const app = await (await import(`../../build/recipes/documents/${name}.js`)).buildApp()
  let seen
  app.addHook('preHandler', async (request) => void (seen = request.body))
  const response = await post(app, url, type, payload, accept)
  await app.close()
  return { seen, response }
}
