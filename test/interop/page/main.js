// Runs in the browser.
import { createClient, wcf } from 'fastify-formats/client'
import { Stock } from './contract.js'

globalThis.clientOf = (options) => createClient(Stock, options)

globalThis.roundTrip = async ({ dotnet, ...options }) => {
  const client = createClient(Stock, { ...(dotnet && wcf(dotnet)), ...options })
  const sent = {
    ...{ id: 9007199254740993n, name: 'Zoë <&> 100% 😀', price: '19.90', added: new Date('2024-02-29T12:00:00.123Z') },
    ...{ picture: Uint8Array.of(0, 251, 255), note: null, bins: { north: { shelf: 3 } } },
  }
  const fault = await client.Find({ id: 7 }).catch(({ fault, detail }) => ({ fault, detail }))
  return { sent, received: await client.Echo({ item: sent }), fault }
}

globalThis.allRows = async () => {
  const numbers = []
  for await (const { n } of createClient(Stock, { baseUrl: '' }).List()) numbers.push(n)
  return numbers
}
