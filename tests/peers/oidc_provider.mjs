// Started by oidc_provider.py.
const settings = JSON.parse(process.env.SETTINGS);
const { default: Provider } = await import(settings.package);

const provider = new Provider(settings.issuer, {
  clients: [settings.client],
  jwks: { keys: [settings.key] },
  cookies: { keys: ["for tests"] },
  features: { backchannelLogout: { enabled: true } },
  claims: {
    email: ["email", "email_verified"],
    profile: ["given_name", "family_name", "eduperson_scoped_affiliation"],
  },
  findAccount: (_context, sub) => ({
    accountId: sub,
    claims: () => ({
      sub,
      given_name: "Zoë",
      family_name: sub,
      email: `${sub}@college.example`,
      email_verified: true,
      eduperson_scoped_affiliation: ["staff@college.example"],
    }),
  }),
});

// Its pages ask for a web font.
provider.use(async (context, next) => {
  await next();
  if (typeof context.body === "string") context.body = context.body.replace(/@import url.*?\);/g, "");
});
provider.listen(settings.port, "127.0.0.1");
