def everything(instance):
    return instance.names[::-1]
