from mtstui.cli import main

main()
