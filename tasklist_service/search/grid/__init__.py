"""Who works which duty on each day: the stage that both styles share."""
