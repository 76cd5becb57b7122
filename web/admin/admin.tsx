import { Anchor, Group, Text } from "@mantine/core";
import { FileCode, Inbox, KeyRound, Lock, Trophy, Webhook } from "lucide-react";
import { Link, Route, Switch, useLocation } from "wouter";
import { Doorway } from "../parts/layout.js";
import { NotFound } from "../parts/states.js";
import { WithWallet } from "../wallet/with-wallet.js";
import { ChallengesPage } from "./challenges-page.js";
import { ClaimsPage } from "./claims-page.js";
import { ConfigsPage } from "./configs-page.js";
import { NewChallengePage } from "./new-challenge/new-challenge-page.js";
import { OrganizationsPage, useOrganizations } from "./organizations-page.js";
import { SecretsPage } from "./secrets-page.js";
import { useSession, WithSession } from "./session.js";
import { TokensPage } from "./tokens-page.js";
import { WebhooksPage } from "./webhooks-page.js";

const PAGES = [
  { path: "", label: "Challenges", Icon: Trophy, Page: ChallengesPage },
  { path: "/claims", label: "Claims", Icon: Inbox, Page: ClaimsPage },
  { path: "/configs", label: "Configs", Icon: FileCode, Page: ConfigsPage },
  { path: "/secrets", label: "Secrets", Icon: Lock, Page: SecretsPage },
  { path: "/tokens", label: "API tokens", Icon: KeyRound, Page: TokensPage },
  { path: "/webhooks", label: "Webhooks", Icon: Webhook, Page: WebhooksPage },
];

export function Admin() {
  const [path] = useLocation();
  const organization = /^\/admin\/(0|[1-9]\d{0,76})(?:\/|$)/.exec(path)?.[1];
  return (
    <WithWallet
      why="An organization's admins are wallets. Connect yours to write a rule, offer a reward and watch claims arrive."
      frame={(prompt) => <Doorway title="Offer a challenge">{prompt}</Doorway>}
    >
      {(wallet) => (
        <WithSession wallet={wallet}>
          <Switch>
            <Route path="/admin">
              <OrganizationsPage skipChoiceOfOne />
            </Route>
            <Route path="/admin/organizations">
              <OrganizationsPage />
            </Route>
            <Route>
              {organization ? <Organization key={organization} organization={organization} /> : <NotFound />}
            </Route>
          </Switch>
        </WithSession>
      )}
    </WithWallet>
  );
}

function Organization({ organization }: { organization: string }) {
  const [location] = useLocation();
  const { signOut } = useSession();
  const name = useOrganizations().data?.find(({ id }) => `${id}` === organization)?.name;
  const base = `/admin/${organization}`;
  if (location === `${base}/new`) return <NewChallengePage organization={organization} />;
  return (
    <div className="with-menu">
      <aside>
        <Text size="xs" c="dimmed">
          Organization {organization}
        </Text>
        <Text fw={650} lineClamp={2}>
          <bdi>{name}</bdi>
        </Text>
        <Group gap="sm">
          <Anchor size="xs" component={Link} href="/admin/organizations">
            Switch
          </Anchor>
          <Anchor size="xs" component="button" onClick={signOut}>
            Sign out
          </Anchor>
        </Group>
        <nav className="menu" aria-label="Organization">
          {PAGES.map(({ path, label, Icon }) => (
            <Link key={path} href={base + path} aria-current={location === base + path ? "page" : undefined}>
              <Icon size={16} />
              {label}
            </Link>
          ))}
        </nav>
      </aside>
      <Switch>
        {PAGES.map(({ path, Page }) => (
          <Route key={path} path={base + path}>
            <Page organization={organization} />
          </Route>
        ))}
        <Route component={NotFound} />
      </Switch>
    </div>
  );
}
