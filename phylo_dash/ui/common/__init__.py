"""What the pages share.

Start with `navigation`, the list of pages and their frame, then `session` and `widgets`.

    session        the visitor's work, and the only way to change it
    link           the work as URL parameters, and back
    history        the address bar, and the browser's Back and Forward
    widgets        widgets and callbacks that read and replace the work
    selection      selecting a node
    text, output   sentences; charts, tables and downloads
    viewer         the clickable tree, with its `finder`; `tree_panel` hands it to the browser
    editing        buttons that edit the tree, and the warning about its root
    tree_list, saving, help_menu
                   the header's buttons
    tip_picker
"""
