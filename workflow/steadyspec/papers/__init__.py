"""Each paper's experiments, claims, figures and captions. Nothing else imports them."""
