from fairrota_client.cli import main

main()
