import { buildApp } from './app.js'

const app = await buildApp()
const url = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })

console.log(`Team tasks is at ${url} (open it for the HTML form).
Its operations are described at ${url}/help

Try:

curl ${url}/tasks
curl ${url}/tasks -H 'Accept: application/xml'
curl '${url}/users/1?format=xml'
curl ${url}/tasks -H 'Content-Type: application/xml' -d '<Task><Title>007</Title><Tags><Tag>one</Tag></Tags></Task>'
curl ${url}/tasks -d 'Title=Plan+the+week&Tags=home&Tags=soon&Done=on'
curl -X PUT ${url}/tasks/1 -H 'Content-Type: application/json' -H 'Accept: text/xml' -d '{"Title":"Closed","Done":true}'
curl ${url}/partner/tasks -H 'Accept: application/json'
`)
