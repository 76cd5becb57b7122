organization: 0
title: Bring a voucher from the front desk
validator: signature
input:
  - { name: voucher, type: bytes }
options:
  signer: "0x1111111111111111111111111111111111111111" # the desk's account
  signature: "{{input.voucher}}"
  typedData:
    domain: { name: Front desk, version: "1", chainId: "{{chainId}}" }
    types:
      Voucher:
        - { name: guest, type: address }
        - { name: challenge, type: uint256 }
    message: { guest: "{{claimer}}", challenge: "{{validationId}}" }
