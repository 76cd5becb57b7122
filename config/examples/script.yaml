# A rule that joins an API with the chain: the claimer's order must be paid, and their balance must cover its deposit.
organization: 0
title: Pay for an order and hold its deposit
validator: script
input:
  - { name: order, type: uint256 }
options:
  hosts: [api.example.com] # where API_KEY may go
  source: |
    const reply = await fetch(`https://api.example.com/orders/${input.order}`, {
      headers: { "x-api-key": secrets.API_KEY },
    });
    if (reply.status === 404) return fail("there is no such order");
    if (!reply.ok) throw new Error(`the shop answered ${reply.status}`);

    const { buyer, state, depositWei } = await reply.json();
    if (buyer.toLowerCase() !== claimer) return fail("the order is someone else's");
    if (state !== "paid") return fail("the order is not paid", { state });

    const balance = await chain.getBalance(claimer);
    return balance >= BigInt(depositWei) ? pass({ balance }) : fail("the balance is below the deposit", { balance });
