# The organization's own API knows how far each claimer has run.
organization: 0
title: Run 100 km in March
validator: http
options:
  url: https://api.example.com/runners/{{claimer}}
  query: { month: 3 }
  headers: { x-api-key: "{{secrets.API_KEY}}" }
  failOnStatus: [404] # the API has never heard of this runner
  expect:
    - { path: data.km, gte: 100 }
    - { path: data.status, notEquals: banned }
