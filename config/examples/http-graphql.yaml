# The claimer names a proposal, and a GraphQL API says who voted on it.
organization: 0
title: Vote on a proposal
validator: http
input:
  - { name: proposal, type: string }
options:
  url: https://api.example.com/graphql
  method: POST
  body:
    # Templates go in the variables, where the claimer's text cannot change the query.
    query: "query ($id: String!) { votes(proposal: $id) { voter weight } }"
    variables: { id: "{{input.proposal}}" }
  expect:
    - { path: "data.votes[?@.voter == '{{claimer}}'].weight", gt: 0 }
