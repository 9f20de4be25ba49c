version: v2
lint:
  use:
    - STANDARD
    - COMMENT_ENUM
    - COMMENT_FIELD
    - COMMENT_MESSAGE
    - COMMENT_RPC
    - COMMENT_SERVICE
breaking:
  use:
    - FILE
  except:
    # The released protos had no go_package, and without one Go could not generate stubs at all.
    - FILE_SAME_GO_PACKAGE
