organization: 0
title: Hold 100 RUN
validator: balance
options:
  token: "0x1111111111111111111111111111111111111111" # your ERC-20 token
  symbol: RUN
  atLeast: 100
