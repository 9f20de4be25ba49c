"""Version 1 of the contract. The `.proto` files beside these stubs are the API manual."""
