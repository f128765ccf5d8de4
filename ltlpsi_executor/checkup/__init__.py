"""What `ltlpsi doctor` checks. It listens and looks, and sends no command."""
