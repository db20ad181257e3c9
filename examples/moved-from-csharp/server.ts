// Run the old client against it:
//   mcs -r:System.Runtime.Serialization -r:System.ServiceModel -r:System.ServiceModel.Web -out:client.exe old/*.cs
//   mono client.exe http://127.0.0.1:3000/Tickets.svc/
import { buildApp } from './app.js'

console.log(await (await buildApp()).listen({ host: '127.0.0.1', port: 3000 }))
