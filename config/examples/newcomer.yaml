organization: 0
title: For holders who have not won before
validator: all
options:
  of:
    - validator: not
      options:
        of: { validator: passed, options: { validationId: 0 } }
    - validator: any
      options:
        of:
          - validator: balance
            options: { atLeast: 1 }
          - validator: balance
            options: { token: "0x1111111111111111111111111111111111111111", symbol: RUN, atLeast: 100 }
